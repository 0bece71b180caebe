package io.github.xqrest.web;

import io.github.xqrest.application.Application;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.routing.Match;

/** The handler that interceptors see for a request to an XQuery route. */
public final class XQueryHandler {
    private final Application application;
    private final Exchange exchange;
    private final Match match;

    XQueryHandler(Application application, Exchange exchange, Match match) {
        this.application = application;
        this.exchange = exchange;
        this.match = match;
    }

    /** Returns the path of the module from its root, or the empty string for a static file or a redirect. */
    public String getModule() {
        return match.destination().module();
    }

    /** Returns the local name of the function, or the empty string for a main module. */
    public String getFunction() {
        return match.destination().function();
    }

    Application application() {
        return application;
    }

    Exchange exchange() {
        return exchange;
    }

    Match match() {
        return match;
    }

    @Override
    public String toString() {
        return "XQuery " + getModule() + " " + getFunction();
    }
}
