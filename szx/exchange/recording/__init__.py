"""What all readers of circuits share: angles, gates, and the list that they are recorded in."""
