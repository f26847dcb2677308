"""Project's own files, and those of Primavera, GanttProject and others, by way of MPXJ."""
