"""What compiled code needs of the system: threads, memory and interrupts."""
