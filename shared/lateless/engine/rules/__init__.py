"""What `Rules` mean for one task, in compiled code. Every method that takes rules builds on these."""
