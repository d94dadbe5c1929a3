"""The FACTORY argument and the reading options, for every command that reads files."""

from argparse import ArgumentParser, Namespace
from collections.abc import Collection

from factory.records import Factory
from factory.tables.read import read_factory
from factory.tables.spec import PLANNING_TABLES


def add_factory_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("factory", metavar="FACTORY", help="a folder of CSV files, a zip, or a workbook")


def factory_from(args: Namespace, need: Collection[str] = PLANNING_TABLES) -> Factory:
    return read_factory(args.factory, need)
