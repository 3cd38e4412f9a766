"""A contact, its scaling, and its operation in time."""
