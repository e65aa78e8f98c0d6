/** The link type of an HCI packet that starts with its H4 type byte, and those types. */
export const H4_LINK_TYPE = 187;
export const H4 = { COMMAND: 1, ACL: 2, SCO: 3, EVENT: 4, ISO: 5 } as const;
