package io.github.xqrest.exchange;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.work.UnitOfWork;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Whom XQuery runs for: the sender of a request, also in the jobs that the request starts. */
public interface User {
    /** Returns null if nobody is logged in. */
    @Nullable
    String name();

    List<String> roles();

    boolean hasRole(String role);

    default boolean hasAnyRole(Collection<String> roles) {
        return roles.stream().anyMatch(this::hasRole);
    }

    /** Raises an error unless the user has one of the roles. */
    void requireAnyRole(Collection<String> roles);

    /** Returns the same user in a form that outlasts the request. */
    User detached();

    /** The client of a unit of work that may have a user. */
    interface Holder {
        @Nullable
        User user();
    }

    static User of(Call call) {
        User user = ofIfAny(UnitOfWork.of(call));
        if (user == null) {
            throw QueryException.of(
                    "xqrest:no-request",
                    "It needs an HTTP request that an XQuery route is serving. From Java, pass the value in.");
        }
        return user;
    }

    static @Nullable User ofIfAny(UnitOfWork work) {
        return work.client() instanceof Holder client ? client.user() : null;
    }
}
