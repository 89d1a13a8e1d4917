"""One writer for each output: text, JSON, JUnit, HTML, pictures and capture files."""
