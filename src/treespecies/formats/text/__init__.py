"""The plumbing that formats share: from bytes to lines, and from lines to cells or numbers."""
