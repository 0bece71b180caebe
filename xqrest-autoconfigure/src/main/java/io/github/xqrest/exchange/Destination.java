package io.github.xqrest.exchange;

/**
 * What a request was routed to.
 *
 * @param template the route's pattern, never the request's own path
 * @param module the path of the module or file
 * @param format the output format, such as {@code xml}, as far as it is known before the call
 */
public record Destination(String template, String module, String function, String format) {
    public static final Destination NONE = new Destination("", "", "", "");

    public Destination withFormat(String negotiated) {
        return new Destination(template, module, function, negotiated);
    }
}
