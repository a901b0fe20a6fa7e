export interface Theme {
  readonly background: string;
  readonly text: string;
  readonly neutral: string;
  readonly gridLine: string;
  readonly warning: string;
  readonly palette: readonly string[];
}

export const fontFamily = "Helvetica, Arial, 'DejaVu Sans', sans-serif";

// Both palettes start from Okabe and Ito's colours, which stay apart for colour-blind readers.
export const themes = {
  light: {
    background: "#ffffff",
    text: "#1f2328",
    neutral: "#6e7781",
    gridLine: "#e8eaed",
    warning: "#9a4d00",
    palette: [
      "#0072b2",
      "#d55e00",
      "#009e73",
      "#cc79a7",
      "#e69f00",
      "#56b4e9",
      "#7b3fa0",
      "#8c564b",
      "#7a8b00",
      "#222222",
    ],
  },
  dark: {
    background: "#1f1f1f",
    text: "#e2e4e8",
    neutral: "#9aa4af",
    gridLine: "#33363b",
    warning: "#f2c14e",
    palette: [
      "#56b4e9",
      "#ff8a3d",
      "#2fd1a3",
      "#e79bc6",
      "#f0e442",
      "#4f8df7",
      "#b98cf0",
      "#c9998a",
      "#b5cc3a",
      "#eeeeee",
    ],
  },
} as const satisfies Record<string, Theme>;
