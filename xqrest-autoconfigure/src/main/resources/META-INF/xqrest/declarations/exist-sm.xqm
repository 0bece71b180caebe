(:~ Generated, for editors. xqrest has these functions built in. :)
module namespace sm = "http://exist-db.org/xquery/securitymanager";

(:~ The roles of a user. :)
declare function sm:get-user-groups($user as xs:string) as xs:string* external;

(:~ The caller's name and roles, or `guest`. :)
declare function sm:id() as document-node() external;

(:~ Whether the caller is logged in. :)
declare function sm:is-authenticated() as xs:boolean external;

(:~ Whether a user has the role `dba`. :)
declare function sm:is-dba($user as xs:string) as xs:boolean external;

(:~ Whether Spring Security has accepted the caller. :)
declare function sm:is-externally-authenticated() as xs:boolean external;
