"""What following the advice did, or would do."""
