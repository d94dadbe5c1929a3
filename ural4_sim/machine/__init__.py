"""A reconstruction of the Ural-4. docs/developer/ural4.md says what is attested and what is designed."""
