"""Languages: their profiles, codes and scripts, and cutting their text into words."""
