"""The state behind the panel and the map tools: settings, runs, result layers and edits. No widgets."""
