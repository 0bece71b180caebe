package io.github.xqrest.functions.web;

import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.exchange.Caller;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.User;

/** The {@code xqrest:} functions for the current user, the CSRF token and links into the application. */
public final class CurrentUserFunctions {
    private CurrentUserFunctions() {}

    public static Library library(Xml xml) {
        return new Library(Namespaces.XQREST)
                .pure(
                        "user() as xs:string?",
                        call -> Values.optional(User.of(call).name()))
                .pure(
                        "has-role($roles as xs:string*) as xs:boolean",
                        call -> Values.bool(User.of(call).hasAnyRole(call.strings(0))))
                .effect("csrf-token() as xs:string?", call -> {
                    Caller.Csrf csrf = Exchange.of(call).caller().csrf();
                    return Values.optional(csrf == null ? null : csrf.token());
                })
                .effect("csrf-input() as element(input)?", call -> {
                    Caller.Csrf csrf = Exchange.of(call).caller().csrf();
                    return csrf == null
                            ? Values.EMPTY
                            : xml.tree()
                                    .start("input")
                                    .attribute("type", "hidden")
                                    .attribute("name", csrf.parameter())
                                    .attribute("value", csrf.token())
                                    .end()
                                    .element();
                })
                .pure(
                        "link($path as xs:string) as xs:string",
                        call -> Values.string(Exchange.of(call).prefix() + call.string(0)));
    }
}
