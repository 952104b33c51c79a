"""This package shows what following the advice did, or would do."""
