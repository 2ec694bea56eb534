"""What `explain` prints. It needs only the result folder, and recalculates each number."""
