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
import io.github.xqrest.work.UnitOfWork;
import java.util.List;

/** The part of eXist's {@code sm:} module that says who is calling. Roles stand for groups. */
record SecurityFunctions(Xml xml, Accounts accounts) {
    private static final String SM = "http://exist-db.org/xquery/securitymanager";
    private static final String GUEST = "guest";
    private static final String LOGGED_IN = SecurityFunctions.class.getName();

    Library library() {
        return new Library(SM)
                .read(
                        "is-authenticated() as xs:boolean",
                        call -> Values.bool(
                                hasLoggedIn(call) || Exchange.of(call).caller().name() != null))
                .pure(
                        "is-externally-authenticated() as xs:boolean",
                        call -> Values.bool(Exchange.of(call).caller().name() != null))
                .define(
                        "is-dba($user as xs:string) as xs:boolean",
                        Library.Kind.JAVA,
                        call -> Values.bool(groups(call.string(0)).contains("dba")))
                .define(
                        "get-user-groups($user as xs:string) as xs:string*",
                        Library.Kind.JAVA,
                        call -> Values.strings(groups(call.string(0))))
                .read("id() as document-node()", call -> {
                    Caller caller = Exchange.of(call).caller();
                    TreeBuilder tree = xml.tree()
                            .start(SM, "sm:id")
                            .start(SM, "sm:real")
                            .leaf(SM, "sm:username", user(call))
                            .start(SM, "sm:groups");
                    (hasLoggedIn(call) ? groups(user(call)) : caller.name() == null ? List.of(GUEST) : caller.roles())
                            .forEach(role -> tree.leaf(SM, "sm:group", role));
                    return tree.end().end().end().document();
                });
    }

    private List<String> groups(String user) {
        return user.equals(GUEST) ? List.of(GUEST) : requireNonNullElse(accounts.rolesOf(user), List.of());
    }

    private static boolean hasLoggedIn(Call call) {
        return Exchange.of(call).request().getAttribute(LOGGED_IN) != null;
    }

    static String user(Call call) {
        Exchange exchange = Exchange.of(call);
        return exchange.request().getAttribute(LOGGED_IN) instanceof String user
                ? user
                : requireNonNullElse(exchange.caller().name(), GUEST);
    }

    /** For the rest of the request, eXist's functions name this user, and it may write. Spring Security and the routes' roles know nothing of it. */
    static boolean logIn(Call call, Accounts accounts) {
        boolean accepted = accounts.accepts(call.string(1), call.string(2));
        if (accepted && UnitOfWork.of(call).client() instanceof Exchange exchange) {
            exchange.request().setAttribute(LOGGED_IN, call.string(1));
            exchange.work().refuseWrites(null);
        }
        return accepted;
    }
}
