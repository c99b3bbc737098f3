"""Which methods exist, their parameters, and checked settings."""
