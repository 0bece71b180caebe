package io.github.xqrest.client;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ParameterizedTypeReference;

/**
 * Runs XQuery from Java, on any thread. A call joins the caller's Spring transaction, or has one of its own.
 *
 * <pre>{@code
 * List<Order> open = xquery.query("collection('orders')/order[customer = $customer] ! { 'id': string(@id) }")
 *         .bind("customer", name).list(Order.class);
 * String title = xquery.function("urn:catalogue", "title", id).single(String.class);
 * }</pre>
 *
 * <p>Values convert as they do for an {@link io.github.xqrest.functions.XQueryFunction}. An XQuery error is thrown as a
 * {@link io.github.xqrest.engine.QueryException}. An exception from a bean that XQuery has called is thrown unchanged.
 */
public interface XQueryClient {

    /** Prepares a main module. It can import the application's libraries by their namespaces, and is compiled once. */
    QuerySpec query(String text);

    /**
     * Prepares a call of a public function in one of the application's libraries. A collection is one argument, and null the empty
     * sequence.
     */
    ResultSpec function(String namespace, String name, @Nullable Object... arguments);

    /** A query with its bound variables. It is immutable, so it can be kept and shared. */
    interface QuerySpec extends ResultSpec {

        /**
         * Gives a value to a variable, which the query need not declare. The value never becomes part of the query's text.
         *
         * @param name the name without the dollar sign; {@code {namespace}name} for a variable in a namespace
         */
        QuerySpec bind(String name, @Nullable Object value);

        QuerySpec bind(Map<String, ? extends @Nullable Object> values);
    }

    /** Each method runs the code once. If the result does not fit, nothing that the code has written is kept. */
    interface ResultSpec {

        /** Returns the only item of the result. No item, or several, is the error {@code err:FORG0005}. */
        default <T> T single(Class<T> type) {
            return single(ParameterizedTypeReference.forType(type));
        }

        <T> T single(ParameterizedTypeReference<T> type);

        /** Returns the item of the result, if there is one. Several items are the error {@code err:FORG0003}. */
        default <T> Optional<T> optional(Class<T> type) {
            return optional(ParameterizedTypeReference.forType(type));
        }

        <T> Optional<T> optional(ParameterizedTypeReference<T> type);

        /** Returns a list with one element for each item. */
        default <T> List<T> list(Class<T> type) {
            return list(ParameterizedTypeReference.forType(type));
        }

        <T> List<T> list(ParameterizedTypeReference<T> type);

        /** Runs the code for its effects, and discards the result. */
        void run();
    }
}
