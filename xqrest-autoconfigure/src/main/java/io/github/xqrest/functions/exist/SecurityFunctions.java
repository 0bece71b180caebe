package io.github.xqrest.functions.exist;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.exchange.Caller;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.functions.web.Accounts;
import java.util.List;

/** The part of eXist's {@code sm:} module that says who is calling. Roles stand for groups. */
record SecurityFunctions(Xml xml, Accounts accounts) {
    private static final String SM = "http://exist-db.org/xquery/securitymanager";
    private static final String GUEST = "guest";

    Library library() {
        return new Library(SM)
                .pure(
                        "is-authenticated() as xs:boolean",
                        call -> Values.bool(Exchange.of(call).caller().name() != null))
                .pure(
                        "is-externally-authenticated() as xs:boolean",
                        call -> Values.bool(Exchange.of(call).caller().name() != null))
                .define(
                        "is-dba($user as xs:string) as xs:boolean",
                        Library.Kind.JAVA,
                        call -> Values.bool(groups(call).contains("dba")))
                .define(
                        "get-user-groups($user as xs:string) as xs:string*",
                        Library.Kind.JAVA,
                        call -> Values.strings(groups(call)))
                .pure("id() as document-node()", call -> {
                    Caller caller = Exchange.of(call).caller();
                    TreeBuilder tree = xml.tree()
                            .start(SM, "sm:id")
                            .start(SM, "sm:real")
                            .leaf(SM, "sm:username", user(call))
                            .start(SM, "sm:groups");
                    (caller.name() == null ? List.of(GUEST) : caller.roles())
                            .forEach(role -> tree.leaf(SM, "sm:group", role));
                    return tree.end().end().end().document();
                });
    }

    private List<String> groups(Call call) {
        return call.string(0).equals(GUEST)
                ? List.of(GUEST)
                : requireNonNullElse(accounts.rolesOf(call.string(0)), List.of());
    }

    static String user(Call call) {
        return requireNonNullElse(Exchange.of(call).caller().name(), GUEST);
    }
}
