package io.github.xqrest.xquerrail;

import java.util.stream.Stream;

/** The files of a small XQuerrail application called {@code shop}. */
final class XquerrailApp {
    static final String IMPORTS = """
            import module namespace request = 'http://xquerrail.com/request' at '/_framework/request.xqy';
            import module namespace response = 'http://xquerrail.com/response' at '/_framework/response.xqy';
            """;
    static final String ANY_ACTION =
            "<route pattern='^/(\\w+)/(\\w+)\\.(\\w+)$'><default key='_controller'>shop:$1:$2:$3</default></route>";

    private XquerrailApp() {}

    /** @param actions the functions of the controller {@code cart} */
    static String[] files(String interceptors, String routes, String actions, String... more) {
        return Stream.concat(
                        Stream.of(
                                "_config/config.xml",
                                        "<config xmlns='http://xquerrail.com/config'><application name='shop' uri='/shop'/><interceptors>"
                                                + interceptors + "</interceptors></config>",
                                "_config/routes.xml",
                                        "<routes xmlns='http://xquerrail.com/routing'>\n" + routes + "</routes>",
                                "shop/controllers/cart-controller.xqy",
                                        "module namespace c = 'urn:cart';" + IMPORTS + actions),
                        Stream.of(more))
                .toArray(String[]::new);
    }
}
