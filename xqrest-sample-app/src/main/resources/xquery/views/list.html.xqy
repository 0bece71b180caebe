<h1>Texts for the time a kettle takes</h1>,
<form class="search" action="{xqrest:link('/texts')}" role="search">
  <input type="search" name="q" value="{$model?q}" aria-label="Search" placeholder='rivers "first light" -salt'/>
  <button>Search</button>
</form>,
<ul class="cards">{
  for $card in $model?cards
  return
    <li>
      <span class="genre">{$card?text/genre || " · " || $card?text/seconds || " s"}</span>
      <h2><a href="{xqrest:link('/texts/' || encode-for-uri($card?text/id))}">{string($card?text/title)}</a></h2>
      <p>{$card?excerpt}</p>
    </li>
}</ul>,
<p class="note" role="status">No text matches.</p>[empty($model?cards)],
<nav aria-label="Pages">{
  <a rel="prev" href="{web:create-url(xqrest:link('/texts'), { 'q': $model?q, 'page': $model?page - 1 })}">Previous page</a>[$model?page > 1],
  <a rel="next" href="{web:create-url(xqrest:link('/texts'), { 'q': $model?q, 'page': $model?page + 1 })}">Next page</a>[$model?more]
}</nav>[a],
<p class="formats">The catalogue as {
  ("xml", "json", "csv") ! <a href="{xqrest:link('/texts.' || .)}">{upper-case(.)}</a>
}</p>
