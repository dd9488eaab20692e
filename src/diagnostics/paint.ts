/** What a piece of text is for, which a terminal may show by colour. */
export type TextStyle = "error" | "warning" | "success" | "advice" | "strong" | "faint";

export type Paint = (style: TextStyle, text: string) => string;

export const unpainted: Paint = (_, text) => text;
