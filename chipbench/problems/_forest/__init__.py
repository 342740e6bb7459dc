"""What the forest problems share: the planner's sheets and the working calendar."""
