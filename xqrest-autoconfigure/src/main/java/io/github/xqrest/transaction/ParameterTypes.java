package io.github.xqrest.transaction;

import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.github.xqrest.engine.Values;
import java.sql.SQLException;
import java.sql.Types;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.SqlParameterValue;

/**
 * Lets PostgreSQL take the parameters that H2 takes. PostgreSQL converts no string to a column's type, such as {@code uuid}, and cannot
 * tell the type of an empty value in {@code :x is null}. A statement that it refuses for such a reason is sent again with other types.
 * The types that worked are remembered.
 */
final class ParameterTypes {
    private static final Set<String> MISMATCHES = Set.of("42804", "42883");
    private static final String UNDETERMINED = "42P18";
    private static final Pattern POSITION = Pattern.compile("\\$(\\d{1,5})");
    private static final int STATEMENTS_KEPT = 1000;
    private static final Typing AS_GIVEN = new Typing(false, Set.of());

    private final Cache<Shape, Typing> known = Caffeine.newBuilder()
            .maximumSize(STATEMENTS_KEPT)
            .executor(Runnable::run)
            .build();

    private record Shape(String sql, List<Class<?>> types) {}

    /**
     * @param inferred whether the server is left to infer the types of strings
     * @param asText the positions, from 1, of the strings and empty values whose type it cannot infer
     */
    private record Typing(boolean inferred, Set<Integer> asText) {
        @Nullable
        Object[] of(List<@Nullable Object> values) {
            @Nullable Object[] typed = values.toArray();
            for (int at = 0; at < typed.length; at++) {
                if (asText.contains(at + 1)) {
                    typed[at] = new SqlParameterValue(Types.VARCHAR, typed[at]);
                } else if (inferred && typed[at] instanceof String text) {
                    typed[at] = new SqlParameterValue(Types.OTHER, text);
                }
            }
            return typed;
        }

        /** Returns null if no other types can help. */
        @Nullable
        Typing after(RuntimeException failure, List<@Nullable Object> values) {
            if (!(NestedExceptionUtils.getMostSpecificCause(failure) instanceof SQLException refusal)
                    || !refusal.getClass().getName().startsWith("org.postgresql.")) {
                return null;
            }
            if (MISMATCHES.contains(SqlErrors.stateOf(failure))) {
                return inferred || values.stream().noneMatch(String.class::isInstance)
                        ? null
                        : new Typing(true, asText);
            }
            Matcher named = POSITION.matcher(String.valueOf(refusal.getMessage()));
            int position =
                    UNDETERMINED.equals(refusal.getSQLState()) && named.find() ? Integer.parseInt(named.group(1)) : 0;
            Set<Integer> more = new HashSet<>(asText);
            return position >= 1
                            && position <= values.size()
                            && (values.get(position - 1) == null || values.get(position - 1) instanceof String)
                            && more.add(position)
                    ? new Typing(inferred, more)
                    : null;
        }
    }

    /** @param statement runs the SQL with the given arguments, and leaves the transaction as it was if that fails */
    <T> T run(String sql, List<@Nullable Object> values, Function<@Nullable Object[], T> statement) {
        Shape shape = new Shape(sql, Values.each(values, value -> value == null ? Void.class : value.getClass()));
        Typing typing = requireNonNullElse(known.getIfPresent(shape), AS_GIVEN);
        while (true) {
            try {
                T result = statement.apply(typing.of(values));
                if (!typing.equals(AS_GIVEN)) {
                    known.put(shape, typing);
                }
                return result;
            } catch (DataAccessException failure) {
                Typing next = typing.after(failure, values);
                if (next == null) {
                    known.invalidate(shape);
                    throw failure;
                }
                typing = next;
            }
        }
    }
}
