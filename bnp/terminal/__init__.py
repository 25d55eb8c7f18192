"""What a solve shows in a terminal: its progress, and its closing summary."""
