"""The pages that read a plan and change nothing: overview, tables, charts, comparison and print."""
