package io.github.xqrest.functions.exist;

import static java.util.Objects.requireNonNullElse;
import static java.util.Objects.requireNonNullElseGet;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.User;
import io.github.xqrest.functions.web.Accounts;
import io.github.xqrest.work.UnitOfWork;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The part of eXist's {@code sm:} module that says who is calling. Roles stand for groups. */
record SecurityFunctions(Xml xml, Accounts accounts) {
    private static final String SM = "http://exist-db.org/xquery/securitymanager";
    private static final String GUEST = "guest";
    private static final String SYSTEM = "SYSTEM";
    private static final String DBA = "dba";
    private static final String LOGGED_IN = SecurityFunctions.class.getName();

    Library library() {
        return new Library(SM)
                .read(
                        "is-authenticated() as xs:boolean",
                        call -> Values.bool(
                                ownUser(call) != null || User.of(call).name() != null))
                .pure(
                        "is-externally-authenticated() as xs:boolean",
                        call -> Values.bool(User.of(call).name() != null))
                .define(
                        "is-dba($user as xs:string) as xs:boolean",
                        Library.Kind.JAVA,
                        call -> Values.bool(groups(call.string(0), call).contains(DBA)))
                .define(
                        "get-user-groups($user as xs:string) as xs:string*",
                        Library.Kind.JAVA,
                        call -> Values.strings(groups(call.string(0), call)))
                .read("id() as document-node()", call -> {
                    TreeBuilder tree = xml.tree()
                            .start(SM, "sm:id")
                            .start(SM, "sm:real")
                            .leaf(SM, "sm:username", user(call))
                            .start(SM, "sm:groups");
                    groups(user(call), call).forEach(role -> tree.leaf(SM, "sm:group", role));
                    return tree.end().end().end().document();
                });
    }

    private List<String> groups(String user, Call call) {
        User caller = User.ofIfAny(UnitOfWork.of(call));
        if (caller == null) {
            return user.equals(SYSTEM) ? List.of(DBA) : requireNonNullElse(accounts.rolesOf(user), List.of());
        }
        return user.equals(caller.name())
                ? caller.roles()
                : user.equals(GUEST) ? List.of(GUEST) : requireNonNullElse(accounts.rolesOf(user), List.of());
    }

    /** Returns a user that Spring Security does not know of: one from {@link #logIn}, or the system in code that no request has started. */
    private static @Nullable String ownUser(Call call) {
        UnitOfWork work = UnitOfWork.of(call);
        if (work.client() instanceof Exchange exchange) {
            return (String) exchange.request().getAttribute(LOGGED_IN);
        }
        return User.ofIfAny(work) == null && work.engine().xml().has(Profile.Switch.INSTALL_PACKAGES) ? SYSTEM : null;
    }

    static String user(Call call) {
        return requireNonNullElseGet(
                ownUser(call), () -> requireNonNullElse(User.of(call).name(), GUEST));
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
