package io.github.xqrest.xquerrail;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.exchange.Exchange;
import java.util.Map;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;

/** XQuerrail's {@code config:} and {@code interceptor:} libraries. */
final class ConfigLibrary {
    private ConfigLibrary() {}

    static Library config() {
        Library library = new Library("http://xquerrail.com/config")
                .pure(
                        "default-application() as xs:string",
                        call -> Values.string(loaded(call).defaultApplication()))
                .pure(
                        "get-config() as element()?",
                        call -> Values.optional(loaded(call).root()))
                .pure(
                        "get-config-path() as xs:string",
                        call -> Values.string(
                                ModuleUris.folderOf(loaded(call).path()).replaceFirst("/$", "")))
                .pure(
                        "resource-directory() as xs:string",
                        call -> Values.string(loaded(call).resourceDirectory()))
                .pure("default-template($application as xs:string) as xs:string", call -> {
                    Config.App application = loaded(call).application(call.string(0));
                    return Values.string(
                            application != null
                                    ? application.defaultTemplate()
                                    : loaded(call).setting("default-template", "main"));
                })
                .pure("property($name as xs:string[, $default as item()*]) as item()*", call -> {
                    String value = loaded(call).property(call.string(0));
                    if (value == null && call.arity() == 1) {
                        throw new QueryException(
                                NamespaceUri.NULL.qName("INVALID-PROPERTY"),
                                "There is no property " + call.string(0) + ".",
                                Values.EMPTY);
                    }
                    return call.orDefault(Values.optional(value), 1);
                });
        Map.of("default-controller", "default", "default-action", "index", "default-format", "html")
                .forEach((name, fallback) -> library.pure(
                        name + "() as xs:string",
                        call -> Values.string(loaded(call).setting(name, fallback))));
        return library;
    }

    static Library interceptor() {
        Library.Body scopes = call -> Values.sequence(context(call).matchingScopes((NodeInfo) call.optionalItem(0)));
        return new Library("http://xquerrail.com/interceptor")
                .pure(
                        "get-context() as xs:string",
                        call -> Values.string(context(call).toString()))
                .pure("get-matching-scopes($settings as node()?) as element()*", scopes)
                .pure("get-matching-scope($settings as node()?) as element()*", scopes);
    }

    private static Config loaded(Call call) {
        return requireNonNull(Codebase.of(call).attached(Config.class));
    }

    static Context context(Call call) {
        return Context.of(Exchange.of(call), loaded(call));
    }
}
