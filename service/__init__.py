"""The headless side: command line, bakes, file formats and reports. No bpy."""
