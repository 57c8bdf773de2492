"""Reading and writing files. `catalogue` lists the formats, and `reading` and `writing` use it."""
