<label>Genre
  <select name="genre">
    <?for var="genre" in="$model?genres"?>
      <?if $genre = $model?text/genre?>
        <option selected=""><?echo $genre?></option>
      <?else?>
        <option><?echo $genre?></option>
      <?endif?>
    <?endfor?>
  </select>
</label>
