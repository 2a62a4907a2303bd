"""The builder that users call."""
