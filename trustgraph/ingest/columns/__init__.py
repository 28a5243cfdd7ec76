"""From a table to checked statements, one for each pair of participants."""
