"""What a tariff is: the methodology editor's side."""
