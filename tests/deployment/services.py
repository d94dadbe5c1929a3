"""PostgreSQL and Redis as the environment names them, and a Redis that a test may kill."""

import os
import shutil
import socket
import subprocess
import time
import uuid
from contextlib import contextmanager
from urllib.parse import urlsplit

import psycopg
import pytest
import redis

from tests.conftest import missing


def until(condition, seconds=180):
    """The first true value. The limit only ends a failing test, so it is generous."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"waited in vain at line {condition.__code__.co_firstlineno}"
        time.sleep(0.1)
    return value


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def service_url(name):
    if url := os.environ.get(f"TEST_{name}"):
        return url
    if "TEST_DATABASE_URL" in os.environ or "TEST_REDIS_URL" in os.environ:
        missing(f"both PostgreSQL and Redis, but {name} is not set")
    pytest.skip("needs PostgreSQL and Redis: set DATABASE_URL and REDIS_URL")


def redis_answers(url):
    try:
        with redis.Redis.from_url(url, socket_timeout=5) as client:
            return client.ping()
    except redis.RedisError:
        return False


def shared_redis():
    url = service_url("REDIS_URL")
    if not redis_answers(url):
        missing("a Redis that answers at REDIS_URL")
    return url


def on_postgresql(statement, *values):
    with psycopg.connect(service_url("DATABASE_URL"), autocommit=True) as server:
        server.execute(statement, values)


@contextmanager
def new_database():
    name = f"test_seamplan_{uuid.uuid4().hex}"
    try:
        on_postgresql(f"CREATE DATABASE {name}")
    except psycopg.Error as error:
        missing(f"a PostgreSQL at DATABASE_URL that lets it create databases ({error})")
    try:
        yield urlsplit(service_url("DATABASE_URL"))._replace(path=f"/{name}").geturl()
    finally:
        on_postgresql(f"DROP DATABASE {name} WITH (FORCE)")


class OwnRedis:
    def __init__(self, folder):
        if not shutil.which("redis-server"):
            missing("redis-server on PATH")
        self.folder, self.port = folder, free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"

    def start(self):
        command = ["redis-server", "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        self.process = subprocess.Popen(command, cwd=self.folder, stdout=subprocess.DEVNULL)
        until(lambda: redis_answers(self.url))
        return self

    def kill(self, *_):
        self.process.kill()
        self.process.wait()

    __enter__, __exit__ = start, kill
