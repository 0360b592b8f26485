"""The paper's tables and identities, as checks."""
