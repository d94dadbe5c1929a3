"""Fills a new database with the small factory, and prints a planner's API token."""

from seamplan.cli import main
from seamplan.startup import open_database
from tests.builders import small_factory

if __name__ == "__main__":
    open_database()
    from factory import store

    store.save_factory(small_factory())
    main(["user", "planner", "--role", "planner", "--token"])
