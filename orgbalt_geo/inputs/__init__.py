"""From any file that a user has to checked tables, with every problem named."""
