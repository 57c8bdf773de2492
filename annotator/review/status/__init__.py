"""How far a project is: its accuracy, the time left and the next step."""
