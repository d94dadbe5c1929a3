"""`rediss://` talks only to a server whose certificate is trusted and bears its name."""

import shutil
import subprocess

import pytest
from django.core.exceptions import ImproperlyConfigured

from planning.jobs import broker
from seamplan import environment
from tests.conftest import missing
from tests.deployment.services import free_port, until


def test_a_certificate_is_verified_unless_the_address_says_otherwise(tmp_path, monkeypatch, settings):
    def answers(address):
        monkeypatch.setenv("REDIS_URL", address)
        settings.REDIS_URL = environment.redis_url()
        return broker.answers()

    if not (shutil.which("redis-server") and shutil.which("openssl")):
        missing("redis-server and openssl on PATH")
    make = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert"
    make += " -subj /CN=test -addext subjectAltName=DNS:localhost"
    subprocess.run(make.split(), cwd=tmp_path, check=True, capture_output=True)
    port = free_port()
    serve = f"redis-server --bind 127.0.0.1 --port 0 --tls-port {port} --tls-auth-clients no"
    serve += " --tls-cert-file cert --tls-key-file key"
    with subprocess.Popen(serve.split(), cwd=tmp_path, stdout=subprocess.DEVNULL) as server:
        try:
            trusted = f"ssl_ca_certs={tmp_path / 'cert'}"
            until(lambda: answers(f"rediss://localhost:{port}/0?{trusted}"), seconds=30)
            assert not answers(f"rediss://localhost:{port}/0")
            assert not answers(f"rediss://127.0.0.1:{port}/0?{trusted}")  # not the name that it bears
            assert answers(f"rediss://localhost:{port}/0?ssl_cert_reqs=CERT_NONE")
            with pytest.raises(ImproperlyConfigured, match="ssl_cert_reqs=required"):
                answers(f"rediss://localhost:{port}/0?ssl_cert_reqs=yes")
        finally:
            server.kill()
