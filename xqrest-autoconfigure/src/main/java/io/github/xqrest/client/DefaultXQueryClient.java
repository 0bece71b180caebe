package io.github.xqrest.client;

import io.github.xqrest.content.JavaValues;
import io.github.xqrest.engine.CompileException;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.engine.compile.DeclaredFunction;
import io.github.xqrest.engine.index.DeferredPath;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.engine.syntax.ModuleSource;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.exchange.DatabaseErrorResponse;
import io.github.xqrest.functions.JavaType;
import io.github.xqrest.work.DatabaseException;
import java.net.URI;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NameChecker;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.om.StructuredQName;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ParameterizedTypeReference;
import org.springframework.core.ResolvableType;
import org.springframework.util.Assert;

/** The client of the application that is being served. */
public final class DefaultXQueryClient implements XQueryClient {

    /** Errors name this URI as the file. Relative URIs start from the module root. */
    private static final URI BASE = ModuleUris.uri("/(query)");

    private final XQueryExecutor calls;

    public DefaultXQueryClient(XQueryExecutor calls) {
        this.calls = calls;
    }

    @Override
    public QuerySpec query(String text) {
        return new BoundQuery(ModuleSource.of(BASE, text), Map.of());
    }

    @Override
    public ResultSpec function(String namespace, String name, @Nullable Object... arguments) {
        // A single null argument arrives as a null array.
        List<@Nullable Object> given =
                arguments == null ? Collections.singletonList(null) : Arrays.asList(arguments.clone());
        return new Results() {
            @Override
            XQueryExecutor.Target target(Codebase codebase) {
                DeclaredFunction function = find(codebase, namespace, name, given.size());
                List<GroundedValue> values = Values.each(
                        given,
                        value -> JavaValues.fromJava(value, codebase.engine().xml()));
                return new XQueryExecutor.Target(function.origin().path(), name, () -> function.call(values));
            }
        };
    }

    private static DeclaredFunction find(Codebase codebase, String namespace, String name, int arity) {
        List<DeclaredFunction> found = codebase.sources().stream()
                .filter(source -> namespace.equals(source.prolog().namespace()))
                .map(source -> codebase.compile(source).function(name, arity))
                .filter(function -> function != null && function.name().getURI().equals(namespace))
                .toList();
        String function = "Q{" + namespace + "}" + name + "#" + arity;
        if (found.isEmpty()) {
            throw QueryException.of("err:XPST0017", "No library has the public function " + function + ".");
        }
        if (found.stream().map(one -> one.module().source().text()).distinct().count() > 1) {
            throw QueryException.of(
                    "err:XQST0034",
                    function + " is in several files: "
                            + Values.each(found, one -> one.origin().path()) + ". Import one in a query.");
        }
        return found.get(0);
    }

    private final class BoundQuery extends Results implements QuerySpec {
        private final ModuleSource source;
        private final Map<String, @Nullable Object> bound;

        BoundQuery(ModuleSource source, Map<String, @Nullable Object> bound) {
            this.source = source;
            this.bound = bound;
        }

        @Override
        public QuerySpec bind(String name, @Nullable Object value) {
            return bind(Collections.singletonMap(name, value));
        }

        @Override
        public QuerySpec bind(Map<String, ? extends @Nullable Object> values) {
            values.keySet()
                    .forEach(name -> Assert.isTrue(
                            !name.startsWith("$"), () -> "Bind " + name + " by its name, without the dollar sign."));
            Map<String, @Nullable Object> all = new HashMap<>(bound);
            all.putAll(values);
            return new BoundQuery(source, all);
        }

        @Override
        XQueryExecutor.Target target(Codebase codebase) {
            if (source.isLibrary()) {
                throw QueryException.of(
                        "err:XPST0003",
                        "A library module cannot be run. Put it into the module roots, and call its functions.");
            }
            // A variable in a namespace belongs to the module that declares it.
            CompiledModule query = codebase.query(
                    source.declaring(bound.keySet().stream()
                            .filter(NameChecker::isValidNCName)
                            .toList()),
                    BASE);
            Map<String, GroundedValue> variables = new HashMap<>();
            bound.forEach((name, value) -> {
                if (!query.takes(StructuredQName.fromClarkName(name))) {
                    throw QueryException.of(
                            "err:XPST0008",
                            "A value is bound to '" + name + "', but the query has no external variable of that name.");
                }
                variables.put(name, JavaValues.fromJava(value, codebase.engine().xml()));
            });
            return new XQueryExecutor.Target(source.path(), "", () -> query.run(variables));
        }
    }

    private abstract class Results implements ResultSpec {

        abstract XQueryExecutor.Target target(Codebase codebase);

        @Override
        public <T> T single(ParameterizedTypeReference<T> type) {
            return items(type, 1, 1).get(0);
        }

        @Override
        public <T> Optional<T> optional(ParameterizedTypeReference<T> type) {
            return items(type, 0, 1).stream().findFirst();
        }

        @Override
        public <T> List<T> list(ParameterizedTypeReference<T> type) {
            return items(type, 0, Integer.MAX_VALUE);
        }

        @Override
        public void run() {
            call((result, xml) -> result);
        }

        @SuppressWarnings("unchecked") // The converter is the one for that type.
        private <T> List<T> items(ParameterizedTypeReference<T> type, int least, int most) {
            JavaType converter = JavaType.of(ResolvableType.forType(type), false);
            return call((result, xml) -> {
                List<T> items = new ArrayList<>();
                SequenceIterator all = result.iterate();
                for (Item item = all.next(); item != null && items.size() <= most; item = all.next()) {
                    Watchdog.unwindIfStopped();
                    DeferredPath.force(item, true);
                    items.add((T) Objects.requireNonNull(converter.convert(item, xml)));
                }
                if (items.size() < least || items.size() > most) {
                    throw QueryException.of(
                            least == 1 ? "err:FORG0005" : "err:FORG0003",
                            "Expected " + (least == 1 ? "one item" : "one item at most") + ", but the result "
                                    + (items.isEmpty() ? "is empty." : "has several."));
                }
                return Collections.unmodifiableList(items);
            });
        }

        private <T> T call(BiFunction<GroundedValue, Xml, T> reading) {
            try {
                Codebase codebase = calls.codebase();
                return calls.run("java", codebase, target(codebase), reading);
            } catch (CompileException faulty) {
                throw faulty.asError();
            } catch (QueryException error) {
                throw error.getCause() instanceof DatabaseException failure
                        ? new DatabaseErrorResponse(failure)
                        : error.getCause() instanceof RuntimeException ofJava ? ofJava : error;
            } catch (DatabaseException failure) {
                throw new DatabaseErrorResponse(failure);
            }
        }
    }
}
