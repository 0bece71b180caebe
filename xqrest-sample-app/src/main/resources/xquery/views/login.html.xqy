<form class="sheet" method="post" action="{xqrest:link('/login')}">
  <h1><?title?></h1>
  <p class="note">
    <?if $model?failed?>That did not match. <?endif?>The password of <b>editor</b> is in the application's start-up log.
  </p>
  <?echo xqrest:csrf-input()?>
  <label>Name <input name="username" autocomplete="username" required=""/></label>
  <label>Password <input type="password" name="password" autocomplete="current-password" required=""/></label>
  <button>Log in</button>
</form>
