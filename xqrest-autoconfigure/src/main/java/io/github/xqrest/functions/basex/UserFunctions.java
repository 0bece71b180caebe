package io.github.xqrest.functions.basex;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.exchange.User;
import io.github.xqrest.functions.web.Accounts;
import java.util.List;

/** The read-only part of BaseX's {@code user:} module. */
record UserFunctions(Accounts accounts, Xml xml) {
    /** BaseX's permissions, from the highest to the lowest. */
    private static final List<String> PERMISSIONS = List.of("admin", "create", "write", "read");

    Library library() {
        return new Library(Namespaces.basex("user"))
                .returningOnlyData()
                .pure(
                        "current() as xs:string",
                        call -> Values.string(requireNonNullElse(User.of(call).name(), "")))
                .procedure("check($name as xs:string, $password as xs:string)", Library.Kind.JAVA, call -> {
                    if (xml.has(Profile.Switch.BASEX_ERRORS) && !accounts.canCheck()) {
                        throw QueryException.of("user:unknown", "There are no users. They come from Spring Security.");
                    }
                    if (!accounts.accepts(call.string(0), call.string(1))) {
                        throw QueryException.of("user:password", "The name or the password is wrong.");
                    }
                })
                .define(
                        "exists($name as xs:string) as xs:boolean",
                        Library.Kind.JAVA,
                        call -> Values.bool(accounts.rolesOf(call.string(0)) != null))
                .define("list-details($name as xs:string) as element(user)", Library.Kind.JAVA, call -> {
                    List<String> roles = accounts.rolesOf(call.string(0));
                    if (roles == null) {
                        throw QueryException.of("user:unknown", "There is no user " + call.string(0) + ".");
                    }
                    String permission = PERMISSIONS.stream()
                            .filter(name -> roles.stream().anyMatch(name::equalsIgnoreCase))
                            .findFirst()
                            .orElse("none");
                    return xml.tree()
                            .start("user")
                            .attribute("name", call.string(0))
                            .attribute("permission", permission)
                            .end()
                            .element();
                });
    }
}
