"""The keys that several kinds of job share. docs/keys.md describes every key."""
