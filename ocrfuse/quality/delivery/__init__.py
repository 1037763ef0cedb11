"""What a library measures and checks in a delivery. Section numbers are the BnF specification's."""
