"""NetAdjust: least-squares adjustment of survey control networks."""
