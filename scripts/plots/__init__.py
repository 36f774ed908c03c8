"""Figures, tables and the report page. They read nothing but the JSON in results/DATASET/."""
