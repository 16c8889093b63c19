"""From a solution to the tables and the words of a Result."""
