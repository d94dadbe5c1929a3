"""Who may do what: roles, sign-in and API tokens."""
