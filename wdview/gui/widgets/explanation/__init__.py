"""The widgets that explain one result pixel."""
