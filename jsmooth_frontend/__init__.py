"""What the front ends share. Internal; like them, it uses only the core's public names."""
