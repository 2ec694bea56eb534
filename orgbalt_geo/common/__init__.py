"""What every part uses: classes of land, problems, typed text, languages and the disk."""
