package io.github.xqrest.transaction;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.content.JavaValues;
import io.github.xqrest.content.PlainValues;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.engine.xml.Xml;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.sql.Types;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.StreamSupport;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.value.AtomicValue;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.SqlParameterValue;
import org.springframework.jdbc.core.namedparam.MapSqlParameterSource;
import org.springframework.jdbc.core.namedparam.NamedParameterUtils;
import org.springframework.jdbc.core.namedparam.ParsedSql;
import org.springframework.transaction.TransactionException;
import org.springframework.util.ObjectUtils;

/**
 * Runs the application's SQL. Named parameters are always bound, and never written into the text.
 *
 * @param onDeadlock is called if the transaction is the victim of a deadlock, and returns the exception to throw
 */
record Statements(JdbcTemplate jdbc, Xml xml, ParameterTypes types, UnaryOperator<RuntimeException> onDeadlock) {

    /** A statement with a {@code ?} for each value. */
    private record Positional(String sql, List<@Nullable Object> values) {}

    GroundedValue query(String sql, Map<String, GroundedValue> parameters) {
        return Values.sequence(run(
                sql,
                parameters,
                (text, arguments) -> jdbc.query(
                        text,
                        (row, number) -> {
                            Watchdog.unwindIfStopped();
                            return toMap(row);
                        },
                        arguments)));
    }

    int update(String sql, Map<String, GroundedValue> parameters) {
        return run(sql, parameters, jdbc::update);
    }

    private <T> T run(
            String sql, Map<String, GroundedValue> parameters, BiFunction<String, @Nullable Object[], T> statement) {
        Positional bound = SqlErrors.translating(() -> positional(sql, parameters));
        return types.run(
                bound.sql, bound.values, arguments -> inSavepoint(() -> statement.apply(bound.sql, arguments)));
    }

    /** Runs a statement without a savepoint, because the statement ends the transaction and its savepoints. */
    int updateAndCommit(String sql, Map<String, GroundedValue> parameters) {
        return SqlErrors.translating(() -> {
            Positional bound = positional(sql, parameters);
            return jdbc.update(bound.sql, bound.values.toArray());
        });
    }

    private Positional positional(String sql, Map<String, GroundedValue> parameters) {
        MapSqlParameterSource named = bound(parameters);
        ParsedSql parsed = NamedParameterUtils.parseSqlStatement(withEmptyLists(sql, named));
        List<@Nullable Object> values = new ArrayList<>();
        for (Object given : NamedParameterUtils.buildValueArray(parsed, named, null)) {
            Object value = given instanceof SqlParameterValue wrapped ? wrapped.getValue() : given;
            values.addAll(value instanceof List<?> several ? several : Collections.singletonList(value));
        }
        return new Positional(NamedParameterUtils.substituteNamedParameters(parsed, named), values);
    }

    private String withEmptyLists(String sql, MapSqlParameterSource values) {
        Set<String> empty = values.getValues().keySet().stream()
                .filter(name -> values.getValue(name) == null)
                .collect(Collectors.toSet());
        return empty.isEmpty()
                ? sql
                : new SqlText(sql)
                        .withEmptyLists(empty, !requireNonNull(jdbc.execute(Statements::isOracleOrSqlServer)));
    }

    private static boolean isOracleOrSqlServer(Connection connection) throws SQLException {
        return connection.getMetaData().getDatabaseProductName().matches("Oracle|Microsoft SQL Server");
    }

    /** Undoes only the statement if it fails. PostgreSQL would abort the whole transaction, even if XQuery catches the error. */
    private <T> T inSavepoint(Supplier<T> statement) {
        try {
            return requireNonNull(jdbc.execute((Connection connection) -> {
                Savepoint before = connection.setSavepoint();
                T result;
                try {
                    result = statement.get();
                } catch (RuntimeException failure) {
                    // H2 has rolled back the whole transaction of a deadlock victim.
                    if (!SqlErrors.isDeadlockVictim(failure)) {
                        connection.rollback(before);
                        release(before, connection);
                    }
                    throw failure;
                }
                release(before, connection);
                return result;
            }));
        } catch (DataAccessException | TransactionException failure) {
            throw SqlErrors.isDeadlockVictim(failure) ? onDeadlock.apply(failure) : SqlErrors.translate(failure);
        }
    }

    private static void release(Savepoint savepoint, Connection connection) throws SQLException {
        // These two drivers cannot release a savepoint. It ends with the transaction.
        if (!isOracleOrSqlServer(connection)) {
            connection.releaseSavepoint(savepoint);
        }
    }

    private MapSqlParameterSource bound(Map<String, GroundedValue> parameters) {
        MapSqlParameterSource source = new MapSqlParameterSource();
        parameters.forEach((name, value) -> {
            List<Item> items = value instanceof ArrayItem array
                    ? StreamSupport.stream(array.members().spliterator(), false)
                            .flatMap(member -> Values.items(member).stream())
                            .toList()
                    : Values.items(value);
            List<Object> values = items.stream().map(this::toSql).toList();
            source.addValue(name, values.isEmpty() ? null : values.size() == 1 ? values.get(0) : values);
        });
        return source;
    }

    private Object toSql(Item item) {
        if (item instanceof AtomicValue atomic) {
            Object value = PlainValues.scalar(atomic);
            return value instanceof BigInteger big ? new BigDecimal(big) : value;
        }
        return Nodes.element(item) != null ? xml.serialize((NodeInfo) item) : Values.text(item);
    }

    private MapItem toMap(ResultSet row) throws SQLException {
        ResultSetMetaData columns = row.getMetaData();
        Map<String, GroundedValue> entries = new LinkedHashMap<>();
        for (int i = 1; i <= columns.getColumnCount(); i++) {
            if (entries.put(columns.getColumnLabel(i), row.getObject(i) == null ? Values.EMPTY : value(row, i, columns))
                    != null) {
                throw QueryException.of(
                        "xqrest:sql", "Two columns are named " + columns.getColumnLabel(i) + ". Rename one with AS.");
            }
        }
        return Values.map(entries);
    }

    private GroundedValue value(ResultSet row, int column, ResultSetMetaData columns) throws SQLException {
        String typeName = columns.getColumnTypeName(column).toLowerCase(Locale.ROOT);
        boolean zoned = typeName.endsWith("tz") || typeName.endsWith("with time zone");
        Object value = switch (typeName.startsWith("json") ? Types.VARCHAR : columns.getColumnType(column)) {
            case Types.DATE -> row.getObject(column, LocalDate.class);
            case Types.TIME, Types.TIME_WITH_TIMEZONE ->
                zoned ? row.getObject(column, OffsetTime.class) : row.getObject(column, LocalTime.class);
            case Types.TIMESTAMP, Types.TIMESTAMP_WITH_TIMEZONE ->
                zoned ? row.getObject(column, OffsetDateTime.class) : row.getObject(column, LocalDateTime.class);
            case Types.CLOB, Types.NCLOB, Types.VARCHAR -> row.getString(column);
            case Types.BLOB -> row.getBytes(column);
            case Types.SQLXML -> xml.parser().parse(row.getString(column));
            case Types.ARRAY ->
                Values.array(Arrays.stream(
                                ObjectUtils.toObjectArray(row.getArray(column).getArray()))
                        .map(this::fromSql)
                        .toList());
            default -> row.getObject(column);
        };
        return fromSql(value);
    }

    /** Converts a value. An instance of a driver's own class, such as an interval or an address, becomes the database's text for it. */
    private GroundedValue fromSql(@Nullable Object value) {
        return value == null || JavaValues.isConvertible(value)
                ? JavaValues.fromJava(value, xml)
                : Values.string(value.toString());
    }
}
