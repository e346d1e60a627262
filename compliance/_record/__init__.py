"""The record of a pour: its exports, its seal, and the checking of a seal."""
