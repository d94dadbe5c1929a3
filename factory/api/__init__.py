"""The REST API of the input tables, and what every API view shares."""
