"""The pages under Actuals."""
