"""What the pages share: shell, data source, controls, figures and exports."""
