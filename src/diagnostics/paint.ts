/** What a piece of text is for, which a terminal may show by colour. */
export type Role = "error" | "warning" | "success" | "advice" | "strong" | "faint";

export type Paint = (role: Role, text: string) => string;

export const unpainted: Paint = (_, text) => text;
