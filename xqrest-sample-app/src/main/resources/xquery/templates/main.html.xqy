<html lang="en">
  <head>
    <meta name="viewport" content="width=device-width, initial-scale=1"/>
    <title><?title?></title>
    <link rel="stylesheet" href="{xqrest:link('/catalogue.css')}"/>
    <link rel="icon" href="data:,"/>
  </head>
  <body>
    <header>
      <a class="brand" href="{xqrest:link('/')}">The Short Shelf</a>
      <nav>
        <a href="{xqrest:link('/upload')}">Add a text</a>
        <a href="{xqrest:link('/swagger-ui.html')}">API</a>
        <?if xqrest:user()?>
          <form method="post" action="{xqrest:link('/logout')}">
            <?echo xqrest:csrf-input()?>
            <button class="quiet">Log out</button>
          </form>
        <?else?>
          <a href="{xqrest:link('/login')}">Log in</a>
        <?endif?>
      </nav>
    </header>
    <main><?view?></main>
  </body>
</html>
