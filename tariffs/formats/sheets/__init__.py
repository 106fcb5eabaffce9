"""Reading and writing spreadsheets; numbers and dates as people type them."""
