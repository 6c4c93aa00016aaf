"""The mathematics that the programs and their audits share."""
