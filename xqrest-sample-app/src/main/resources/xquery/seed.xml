<texts>
  <text id="the-slow-clock">
    <title>The Slow Clock</title>
    <genre>Fable</genre>
    <p>The clock by the river lost a minute a day, and the town loved it. Nobody who went by it was ever late.</p>
    <p>After two years it was right again for one whole afternoon. Everyone agreed that the day had felt rushed.</p>
  </text>
  <text id="ferry-notice">
    <title>Notice to Ferry Passengers</title>
    <genre>Notice</genre>
    <p>Owing to low water, the river will be crossed on foot until Thursday. Tickets remain valid.</p>
    <p>The captain will walk in front and point out the usual sights.</p>
  </text>
  <text id="first-light">
    <title>First Light</title>
    <genre>Poem</genre>
    <p>Before the birds, the bakery.
Before the sun, one window lit.
The river takes that square of light
and carries half the town on it.</p>
  </text>
  <text id="soup-for-a-late-guest">
    <title>Soup for a Late Guest</title>
    <genre>Recipe</genre>
    <p>Take the soup you made for two. Add water, salt and the heel of the loaf.</p>
    <p>Serve in the good bowls, in a low light, and say that you have already eaten.</p>
  </text>
  <text id="from-the-lighthouse">
    <title>From the Lighthouse</title>
    <genre>Letter</genre>
    <p>You ask what I do all night. I keep a light going round so that people know where not to come.</p>
    <p>Do visit. Bring onions, and any book without a sea in it.</p>
  </text>
  <text id="the-heron-and-the-map">
    <title>The Heron and the Map</title>
    <genre>Fable</genre>
    <p>A heron found a map of her river and stood in the blue part all morning. She caught nothing.</p>
    <p>It was an excellent map, she told the others, but the fish had not read it.</p>
  </text>
</texts>
